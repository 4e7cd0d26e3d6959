"""The population and the operators that breed it (paper 3.2, 3.3)."""
