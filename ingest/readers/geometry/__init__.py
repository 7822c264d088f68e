"""Words at places on a page, from a PDF or from OCR, arranged into lines of cells."""
