"""Telephone tariffs as a validated, cited database. The public API is `tariffdb.api`."""
