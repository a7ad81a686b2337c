"""One model and its file, as a command or a batch's job asks for them. Not in the public API."""
