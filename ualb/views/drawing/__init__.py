"""Pictures of a balance."""
