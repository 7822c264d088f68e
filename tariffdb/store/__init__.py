"""The tariff database: its schema, how documents are loaded into it, and how it is read."""
