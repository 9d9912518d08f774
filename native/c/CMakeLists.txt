cmake_minimum_required(VERSION 3.16)
project(example C)

find_package(fastrate 0.2 REQUIRED)
add_executable(example example.c)
target_link_libraries(example PRIVATE fastrate::fastrate)

add_executable(scheduler scheduler.c)
target_link_libraries(scheduler PRIVATE fastrate::fastrate m)
