"""Roll-bond and hydroformed channels."""
