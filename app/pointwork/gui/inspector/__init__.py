"""The inspector, and the fields that it shows for each kind of item."""
