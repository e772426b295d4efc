FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY shared shared
COPY services services
COPY kibana kibana
RUN npm run build && npm prune --omit=dev --omit=peer --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY models models
RUN chmod +x dist/services/cli/main.js && ln -s /app/dist/services/cli/main.js /usr/local/bin/moodwire
ENV NODE_ENV=production
USER node
WORKDIR /home/node
ENTRYPOINT ["moodwire"]
CMD ["--help"]
