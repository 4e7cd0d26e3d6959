"""From operation trees to chromosomes: pruning, grading, the DSM and coding (paper 3.1, 3.2)."""
