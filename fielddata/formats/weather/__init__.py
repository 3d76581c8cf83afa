"""One module for each kind of weather file. pvlib's readers want them untouched; these take them re-saved."""
