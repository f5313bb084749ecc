import gc

from brvrp.cli import main

if __name__ == "__main__":
    gc.set_threshold(50_000)  # loading the libraries makes many objects, and hardly any garbage
    try:
        main()
    finally:
        gc.freeze()  # so that the exit does not walk through them all
