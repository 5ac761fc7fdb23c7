"""Methods measured on many instances: the plan, the references, the rows and their statistics."""
