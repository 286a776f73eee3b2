"""Users' files and frames. Each format has its reader beside its writer."""
