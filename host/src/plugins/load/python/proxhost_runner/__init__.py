"""The Python half of a Python plugin's link to the host. `link.rs` lists the messages."""
