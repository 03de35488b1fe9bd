target_link_libraries(bare_pcap_loop PRIVATE PkgConfig::pcap)
