FROM mcr.microsoft.com/dotnet/sdk:10.0.401 AS build
COPY . /source
RUN dotnet publish /source/src/DigitalTwin.Host -c Release --use-current-runtime --no-self-contained -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0.12
RUN apt-get update && apt-get install -y --no-install-recommends curl && rm -rf /var/lib/apt/lists/* && install -d -o 1654 -g 1654 /data
COPY --from=build /app /app
ENV PATH=/app:$PATH
USER 1654:1654
EXPOSE 5443
CMD ["gridtwin", "--help"]
