"""Formats that hold paragraphs and tables rather than placed text. HTML and DOCX both come through here."""
