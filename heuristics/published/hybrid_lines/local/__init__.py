"""The local search algorithms of Urlings (2010): chapter 6, and section 7.2."""
