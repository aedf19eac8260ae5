# A sanitizer's exit status must not look like the program's own failure.
set(environment "BEAMLOCK=$<TARGET_FILE:beamlock>" ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99)
file(GLOB test_files CONFIGURE_DEPENDS *.test.mjs)
foreach(file IN LISTS test_files)
  get_filename_component(name "${file}" NAME_WE)
  add_test(NAME "${name}" COMMAND node "${file}" WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties("${name}" PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 7200)
endforeach()
# Each of these takes over half a minute under the sanitizers. They start first, to finish together.
set_tests_properties(delay electron frame manual once_wrong pads property raster raster_map raster_mos
                     raster_schedule spans vsync PROPERTIES LABELS long COST 1)

function(add_helper name)
  add_executable(${name} ${ARGN})
  target_compile_options(${name} PRIVATE ${warnings} ${quick_link})
  target_link_options(${name} PRIVATE ${quick_link})
  target_link_libraries(${name} PRIVATE core)
endfunction()

# Without libFuzzer, each harness replays its seeds and the inputs that once failed.
foreach(name source basic disc analysis messages)
  add_helper(fuzz_${name} fuzz/${name}.c fuzz/harness.c)
  if(BEAMLOCK_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE fuzz/replay.c)
  endif()
  file(GLOB inputs CONFIGURE_DEPENDS fuzz/inputs/${name}/*)
  add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${inputs})
endforeach()

add_helper(drive_cpu run/drive_cpu.c)
add_helper(drive_crtc run/drive_crtc.c)
add_helper(run_electron run/run_electron.c)
add_helper(bench_cpu ../bench/cpu.c)
add_executable(small_pages ../bench/small_pages.c)
target_compile_options(small_pages PRIVATE ${warnings})

file(GLOB fuzzer_sources CONFIGURE_DEPENDS timing_fuzz/*.c)
add_helper(timing_fuzz ${fuzzer_sources})
add_test(NAME timing_fuzz COMMAND timing_fuzz --count 600)
add_test(NAME timing_fuzz_hurried COMMAND timing_fuzz --seed 1001 --count 400 --allowance 1)
add_test(NAME timing_fuzz_unrelated COMMAND timing_fuzz --seed 2001 --count 100 --unrelated)
add_test(NAME timing_fuzz_insets COMMAND timing_fuzz --family insets --count 400)
add_test(NAME timing_fuzz_electron COMMAND timing_fuzz --family electron --count 400)
add_test(NAME timing_fuzz_z80 COMMAND timing_fuzz --family z80 --count 400)
add_helper(check_monitors run/check_monitors.c timing_fuzz/draft.c timing_fuzz/program.c timing_fuzz/runner.c
           timing_fuzz/acorn_host.c)
set_source_files_properties(timing_fuzz/draft.c PROPERTIES
                            COMPILE_DEFINITIONS FUZZER_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/timing_fuzz")
add_test(NAME monitors COMMAND check_monitors)

# Only this helper is linked with libz80ex. Without that the program still builds, and a test fails.
find_library(Z80EX_LIBRARY z80ex)
if(Z80EX_LIBRARY)
  add_helper(check_z80 run/check_z80.c)
  target_link_libraries(check_z80 PRIVATE "${Z80EX_LIBRARY}")
endif()
