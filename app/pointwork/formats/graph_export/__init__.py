"""GeoJSON and GraphML."""
