"""Which sites lie on the most ways: the sites, the job, its sums, the choice, and their forms."""
