"""Sheets, running headers, the paragraph outline and footnotes."""
