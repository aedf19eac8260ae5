cmake_minimum_required(VERSION 3.18)
project(beamlock VERSION 0.1.0 LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Kind of build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
option(BEAMLOCK_WERROR "Treat compiler warnings as errors" OFF)

find_package(FLEX 2.6 REQUIRED)
find_package(BISON 3.6 REQUIRED)
find_path(UTHASH_INCLUDE_DIR uthash.h REQUIRED)

set(generated "${PROJECT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${generated}")
bison_target(parser grammar/parser.y "${generated}/parser.c" DEFINES_FILE "${generated}/parser.h")
flex_target(lexer grammar/lexer.l "${generated}/lexer.c" DEFINES_FILE "${generated}/lexer.h")
add_flex_bison_dependency(lexer parser)

file(GLOB library_files CONFIGURE_DEPENDS stdlib/*.asm)
add_custom_command(
  OUTPUT "${generated}/library_files.c"
  COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${PROJECT_SOURCE_DIR}/stdlib"
          "-DOUTPUT=${generated}/library_files.c" -P "${PROJECT_SOURCE_DIR}/cmake/embed_library.cmake"
  DEPENDS ${library_files} cmake/embed_library.cmake
  VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS src/*/*.c)
add_executable(beamlock ${sources} ${BISON_parser_OUTPUTS} ${FLEX_lexer_OUTPUTS}
                        "${generated}/library_files.c")
target_include_directories(beamlock PRIVATE src)
target_include_directories(beamlock SYSTEM PRIVATE "${generated}" "${UTHASH_INCLUDE_DIR}")
target_compile_definitions(beamlock PRIVATE _XOPEN_SOURCE=700 BEAMLOCK_VERSION="${PROJECT_VERSION}")
# A fused multiply-add would round tables differently from BeebAsm.
target_compile_options(beamlock PRIVATE -ffp-contract=off)
target_link_libraries(beamlock PRIVATE m)

set(warnings -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
             -Wwrite-strings -Wvla)
if(BEAMLOCK_WERROR)
  list(APPEND warnings -Werror)
endif()
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${warnings}")

enable_testing()
add_subdirectory(tests)
