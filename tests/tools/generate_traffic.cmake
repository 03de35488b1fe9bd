target_link_libraries(generate_traffic PRIVATE PkgConfig::pcap)
