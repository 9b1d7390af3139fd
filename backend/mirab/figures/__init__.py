"""Results and systems put into words and charts, for the page and the command line alike."""
