"""Pictures of pages, through OCR."""
