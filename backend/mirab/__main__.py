from mirab.cli import main

main()
