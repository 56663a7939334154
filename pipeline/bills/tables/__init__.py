"""Reading tables of bills as people keep them. `reading.read_bills` gives one record for each bill."""
