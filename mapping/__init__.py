"""Members plus the job to `calc` inputs; checks to property sets and topics."""
