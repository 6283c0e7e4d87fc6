cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(acecore GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(acecore)
else()
  find_package(acecore ${WANTED} REQUIRED)
endif()

add_executable(own_port main.c port.c)
target_link_libraries(own_port PRIVATE acecore::core)

add_executable(with_mbedtls main.cpp)
target_link_libraries(with_mbedtls PRIVATE acecore::mbedtls)
