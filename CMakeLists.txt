# For FetchContent and add_subdirectory; docs/install.md has an example. The command, the tests and
# installation are the Makefile's.
cmake_minimum_required(VERSION 3.16...3.31)

file(STRINGS core/include/acecore/version.h version REGEX "^#define ACE_VERSION_[A-Z]+ ")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version "." version)
project(acecore VERSION ${version} LANGUAGES C)

# <acecore.h> is the whole API, for C and C++, as it is in the other ways in.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/core/include"
  "${PROJECT_SOURCE_DIR}/core/include/acecore/*.h")
list(TRANSFORM headers REPLACE ".+" "#include <\\0>")
list(JOIN headers "\n" includes)
configure_file(packaging/templates/acecore.h.in include/acecore.h @ONLY)

# Its user links a crypto port.
file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/core/*/*.c")
add_library(acecore STATIC ${sources})
add_library(acecore::core ALIAS acecore)
target_compile_features(acecore PUBLIC c_std_99)
target_include_directories(acecore
  PUBLIC core/include "${PROJECT_BINARY_DIR}/include"
  PRIVATE core)

# A variable such as ACE_WITH_DTLS or ACE_MAX_TOKEN sets that switch or limit, for its users too.
get_cmake_property(settings VARIABLES)
list(FILTER settings INCLUDE REGEX "^ACE_(WITH|BASIC|MAX)_[A-Z_]+$")
list(REMOVE_DUPLICATES settings)
foreach(name IN LISTS settings)
  if(name MATCHES "^ACE_(WITH|BASIC)_")
    target_compile_definitions(acecore PUBLIC "${name}=$<BOOL:${${name}}>")
  else()
    target_compile_definitions(acecore PUBLIC "${name}=${${name}}")
  endif()
endforeach()

# The core with a port. The port's sources compile in the target that links this, so nothing looks
# for Mbed TLS until then.
file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/adapters/mbedtls/*.c")
add_library(acecore-mbedtls INTERFACE)
add_library(acecore::mbedtls ALIAS acecore-mbedtls)
target_sources(acecore-mbedtls INTERFACE ${sources})
target_link_libraries(acecore-mbedtls INTERFACE acecore mbedcrypto)
