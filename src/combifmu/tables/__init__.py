"""Tables of measurements as people save them: CSV, text and xlsx."""
