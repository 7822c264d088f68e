"""Telephone tariffs as a validated, cited database."""
