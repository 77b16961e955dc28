"""Tell what a person is doing from heart rate alone."""
