"""Opening and tuning a radio through SoapySDR."""
