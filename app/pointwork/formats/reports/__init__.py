"""Tables as CSV, xlsx and HTML."""
