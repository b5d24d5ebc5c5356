"""What every importer of infrastructure produces, and how that becomes a Project."""
