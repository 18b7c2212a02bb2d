"""What is written about a card: its file, result.json, tables, checks and the page. Internal."""
