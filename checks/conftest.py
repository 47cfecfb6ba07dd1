# test_python.py runs the first where the package can be imported, and scripts/release-check runs the second.
collect_ignore = ["package", "release"]
