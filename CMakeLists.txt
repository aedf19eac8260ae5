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
option(BEAMLOCK_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(BEAMLOCK_FUZZ "Link the harnesses of tests/fuzz with libFuzzer; needs clang" OFF)

if(BEAMLOCK_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -g1 -O1 -UNDEBUG)
  add_link_options(-fsanitize=address,undefined,float-cast-overflow)
  if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    # Most tests start the program many times, and these make that quicker.
    add_link_options(-static-libasan -static-libubsan -no-pie)
  endif()
  add_compile_definitions(BEAMLOCK_SANITIZE)
else()
  include(CheckIPOSupported)
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION_RELEASE)
endif()
if(BEAMLOCK_FUZZ)
  # The lexer is all tables, so tracing comparisons would only slow the run.
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
endif()

find_package(FLEX 2.6 REQUIRED)
find_package(BISON 3.6 REQUIRED)
set(generated "${PROJECT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${generated}")
# Copies, so that a cross-build does not search the host's other headers.
find_file(UTHASH_HEADER uthash.h PATHS /usr/include REQUIRED NO_CMAKE_FIND_ROOT_PATH)
configure_file("${UTHASH_HEADER}" "${generated}/uthash.h" COPYONLY)
find_file(JSMN_HEADER jsmn.h PATHS /usr/include REQUIRED NO_CMAKE_FIND_ROOT_PATH)
configure_file("${JSMN_HEADER}" "${generated}/jsmn.h" COPYONLY)

bison_target(parser grammar/parser.y "${generated}/parser.c" DEFINES_FILE "${generated}/parser.h")
flex_target(lexer grammar/lexer.l "${generated}/lexer.c" DEFINES_FILE "${generated}/lexer.h")
add_flex_bison_dependency(lexer parser)

function(embed name pattern)
  file(GLOB files CONFIGURE_DEPENDS "${pattern}")
  add_custom_command(
    OUTPUT "${generated}/${name}.c"
    COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}" "-DPATTERN=${pattern}" "-DNAME=${name}"
            "-DOUTPUT=${generated}/${name}.c" -P "${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake"
    DEPENDS ${files} cmake/embed_files.cmake
    VERBATIM)
endfunction()
embed(library_files stdlib/*)
embed(page_files src/report/page/*)
embed(manual_files docs/*.md)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
set(warnings -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
             -Wwrite-strings -Wvla)
if(BEAMLOCK_WERROR)
  list(APPEND warnings -Werror)
endif()
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${warnings}")
list(FILTER sources EXCLUDE REGEX "/src/cli/main\\.c$")

add_library(core OBJECT ${sources} ${BISON_parser_OUTPUTS} ${FLEX_lexer_OUTPUTS}
                        "${generated}/library_files.c" "${generated}/page_files.c"
                        "${generated}/manual_files.c")
target_include_directories(core PUBLIC src)
target_include_directories(core SYSTEM PUBLIC "${generated}")
target_compile_definitions(core PUBLIC _XOPEN_SOURCE=700 BEAMLOCK_VERSION="${PROJECT_VERSION}")
# A fused multiply-add would round tables differently from BeebAsm.
target_compile_options(core PRIVATE -ffp-contract=off)
target_link_libraries(core PUBLIC m)
if(CMAKE_INTERPROCEDURAL_OPTIMIZATION_RELEASE AND CMAKE_C_COMPILER_ID STREQUAL GNU)
  # With machine code in each object too, the tests' helpers need no slow link each.
  target_compile_options(core PRIVATE -ffat-lto-objects)
  set(quick_link -fno-lto)
endif()

add_executable(beamlock src/cli/main.c)
target_link_libraries(beamlock PRIVATE core)

include(cmake/packaging.cmake)
if(NOT CMAKE_CROSSCOMPILING)
  enable_testing()
  add_subdirectory(tests)
endif()
