"""What tests share: generators of programs and subjects, real engines, and ways to run the commands."""
