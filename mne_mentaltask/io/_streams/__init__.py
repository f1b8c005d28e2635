"""LSL: finding, reading, recording and publishing streams."""
