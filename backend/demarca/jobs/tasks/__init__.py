"""What the solver process does, one module for each lane of the queue."""
