"""All that is known of the stored formats 1 and 2, which releases 0.1 and 0.2 wrote."""
