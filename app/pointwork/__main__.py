from pointwork.cli import main

main()
