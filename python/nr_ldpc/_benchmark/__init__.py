"""Speed measurements of our codecs, beside GNU Radio's stock decoder and any peers."""
