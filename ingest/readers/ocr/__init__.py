"""Pictures of pages into words, with tesseract."""
