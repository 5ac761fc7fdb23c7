"""Studies that are stored run by run, and so can be stopped, resumed and spread over a cluster."""
