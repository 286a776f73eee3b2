"""Many rows at once: their sources, their grouping by place, the workers, and a batch's results."""
