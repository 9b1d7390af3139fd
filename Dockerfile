FROM python:3.13-slim AS build
COPY pyproject.toml README.md /src/
COPY alembic /src/alembic
COPY backend /src/backend
COPY data /src/data
COPY frontend/static /src/frontend/static
RUN python -m venv /opt/mirab && /opt/mirab/bin/pip install --no-cache-dir "/src[cec]"

FROM python:3.13-slim
COPY --from=build /opt/mirab /opt/mirab
RUN useradd --uid 10001 --create-home --home-dir /var/lib/mirab mirab
# The solver is compiled at the first start, not here, because the code is for the processor it runs on.
ENV PATH=/opt/mirab/bin:$PATH MIRAB_HOME=/var/lib/mirab
USER mirab
WORKDIR /var/lib/mirab
EXPOSE 8000
CMD ["mirab", "serve", "--host", "0.0.0.0", "--port", "8000"]
