"""Files and streams as packets, and back."""
