# All that it takes to build and use gr-nr_ldpc with conda-forge's GNU Radio. See docs/install.md.
name: nr-ldpc
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gnuradio-core 3.10.*
  - gnuradio-grc
  - gnuradio-qtgui
  - gnuradio-soapy
  - matplotlib-base
  - numba
  - pysoundfile
  - pyyaml
  # Its later builds are for Qt 6, with which GNU Radio's Qt 5 sinks abort.
  - qwt 6.3.0 *_0
  - rich
  - scipy
  - soapysdr-module-hackrf
  - soapysdr-module-rtlsdr
  # To build.
  - cmake
  - cxx-compiler
  - eigen
  - fftw
  - gmp
  - libboost-devel
  - libhwy
  - ninja
  - pip
  - pkg-config
  - pybind11
  - spdlog
  - volk
  # For the repair packets and SigMF recordings of `nr-ldpc send` and `receive`.
  - pip:
      - raptorq>=2,<3; sys_platform == "linux" and platform_machine == "x86_64"
      - sigmf>=1.14,<2
