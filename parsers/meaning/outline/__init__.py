"""How a document is laid out: its titles, headings and passages, and what it says once for all its figures."""
