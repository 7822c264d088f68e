"""What a person has mended in corrections.toml, applied to the documents each time that a tariff is built."""
