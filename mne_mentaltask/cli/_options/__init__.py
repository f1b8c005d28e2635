"""Each command's options. They import nothing slow, so ``--help`` answers at once."""
