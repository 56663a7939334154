"""`nencho review`: the page, served on the loopback address, over a folder that it keeps reading."""
