# rattler-build build --recipe conda --channel conda-forge --output-dir build/packages
package:
  name: gnuradio-nr_ldpc
  version: 1.3.0

source:
  path: ..

build:
  number: 0
  skip: win
  script:
    - cmake -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib
      -DPYTHON_EXECUTABLE="$PYTHON" -DNR_LDPC_GNURADIO=ON
    - cmake --build build --parallel "$CPU_COUNT" --target install

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - eigen
    - fftw
    - gmp
    - gnuradio-core 3.10.*
    # Not linked, but the build of GNU Radio that we link must be one that has it.
    - gnuradio-soapy
    - libboost-devel
    - libhwy
    - numpy
    - pybind11
    - pybind11-abi
    - python
    - spdlog
    - volk
  run:
    - ${{ pin_compatible('gnuradio-core', upper_bound='x.x.x') }}
    - gnuradio-soapy
    - matplotlib-base
    - numba
    - numpy
    - pysoundfile
    - python
    - pyyaml
    - rich
    - scipy
    - soapysdr-module-hackrf
    - soapysdr-module-rtlsdr
  ignore_run_exports:
    # Only their headers are used.
    from_package:
      - eigen
      - libhwy

tests:
  - script:
      - nr-ldpc doctor
      - python -c "from gnuradio import soapy"
      - nr-ldpc link --ebn0 3 --frames 20

about:
  summary: 5G NR LDPC encoder and dynamically scheduled decoders for GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
