"""The genetic algorithms of Urlings (2010): chapter 5, and sections 6.2 and 7.1."""
