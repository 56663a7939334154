"""PDF files: the glyphs and rules that a page shows."""
