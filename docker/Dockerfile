# The `stacy` command. Build it from the repository's root:
#     docker build -f docker/Dockerfile -t stacy-neo .

# The full image has a compiler, for dependencies that lack a wheel on this architecture.
FROM python:3.12-bookworm AS build
COPY . /source
RUN python -m venv /opt/stacy && /opt/stacy/bin/pip install --no-cache-dir /source

FROM python:3.12-slim-bookworm
# pyosmium reads XML with the system's expat.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 stacy \
    && install --directory --owner stacy /files
COPY --from=build /opt/stacy /opt/stacy
ENV PATH="/opt/stacy/bin:$PATH"
USER stacy
WORKDIR /files
EXPOSE 8000
ENTRYPOINT ["stacy"]
CMD ["--help"]
