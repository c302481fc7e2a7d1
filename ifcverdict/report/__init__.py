"""The result tree as results.json, a web page, a Word file and a spreadsheet. Nothing here knows a method."""
