"""One thin function for each rule: read artefacts, call the library, return what to write."""
