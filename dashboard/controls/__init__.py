"""The sidebar: from widgets to an instance and the options of a solve."""
