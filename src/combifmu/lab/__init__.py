"""Laboratory methods: flue gas analysis, parameter identification, stratification and rating."""
