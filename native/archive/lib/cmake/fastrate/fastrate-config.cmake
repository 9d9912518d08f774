# Gives the target fastrate::fastrate. Its paths follow from this file's, so the archive may be unpacked anywhere.
if(NOT TARGET fastrate::fastrate)
  get_filename_component(_fastrate_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  add_library(fastrate::fastrate SHARED IMPORTED)
  set_target_properties(fastrate::fastrate PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${_fastrate_prefix}/include")
  if(APPLE)
    set_target_properties(fastrate::fastrate PROPERTIES IMPORTED_LOCATION "${_fastrate_prefix}/lib/libfastrate.dylib")
  else()
    set_target_properties(fastrate::fastrate PROPERTIES
      IMPORTED_LOCATION "${_fastrate_prefix}/lib/libfastrate.so.0" IMPORTED_SONAME libfastrate.so.0)
  endif()
  unset(_fastrate_prefix)
endif()
