# For a copy of this folder in src/modules/ of a Kamailio source tree.

file(GLOB_RECURSE MODULE_SOURCES "*.c")
add_library(${module_name} SHARED ${MODULE_SOURCES})

find_package(CURL REQUIRED)
find_package(LibXml2 REQUIRED)

set_target_properties(${module_name} PROPERTIES C_VISIBILITY_PRESET hidden)
target_compile_definitions(${module_name} PRIVATE _GNU_SOURCE)
target_include_directories(${module_name} PRIVATE ../..)
target_link_libraries(${module_name} PRIVATE CURL::libcurl LibXml2::LibXml2
                                             cares jansson csv geos_c nettle unistring z m)
